"""What the pages share: state, controls, maps, charts and the map editor."""
