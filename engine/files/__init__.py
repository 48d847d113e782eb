"""Reading districts from files and from OpenStreetMap, and writing projects and designs."""
