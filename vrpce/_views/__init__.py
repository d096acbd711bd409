"""Private. Functions from data to a figure, map or table. No Streamlit."""
