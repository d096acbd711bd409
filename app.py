"""The dashboard. Start it with `streamlit run app.py` or `vrpce app`."""

from vrpce._ui.frame import navigation

navigation().run()
