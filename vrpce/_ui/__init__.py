"""Private. Streamlit pieces and session state."""
