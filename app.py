"""The dashboard: navigation and the shared sidebar."""

import streamlit as st

from ui import shell, sidebar

PAGES = {
    "network": "Network", "trade_offs": "Trade-offs", "pipes": "Pipes", "routes": "Routes", "comfort": "Comfort",
    "money": "Does it pay?", "sensitivity": "Sensitivity", "compare": "Compare", "learn": "Learn",
}  # fmt: skip

st.set_page_config(page_title="heatplan", page_icon="♨️", layout="wide", initial_sidebar_state="expanded")
page = st.navigation(
    [
        st.Page("pages/design.py", title="Design", url_path="start", default=True),
        # The default page answers only at the root, so /design needs an entry of its own.
        st.Page("pages/design.py", title="Design", url_path="design", visibility="hidden"),
        *(st.Page(f"pages/{name}.py", title=title) for name, title in PAGES.items()),
    ],
    position="top",
)
sidebar.show()
with shell.around_page():
    page.run()
