"""Plotly figures, one module for each page that needs its own."""
