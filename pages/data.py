"""The user's own deliveries: upload them, see what was understood, mend it and save it."""

import streamlit as st

from vrpce._ui.data.customers import customers_button, show_customers
from vrpce._ui.data.on_roads import show_on_roads
from vrpce._ui.data.preview import show_preview
from vrpce._ui.data.start import show_start
from vrpce._ui.data.upload import current_upload, is_upload_lost
from vrpce._ui.frame import open_page

open_page("Data")

if name := st.query_params.get("roads"):
    show_on_roads(name)
elif st.query_params.get("customers"):
    show_customers()
elif upload := current_upload():
    show_preview(upload)
else:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title("Your deliveries", anchor=False)
        customers_button()
    if is_upload_lost():
        st.warning(
            "The file that was open here is gone, with any corrections: the server was restarted, "
            "or the file was closed or opened in another tab. Upload it again."
        )
    show_start()
