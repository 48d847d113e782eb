"""heatplan designs district heating networks. Its interface is the command line and its file formats."""

__version__ = "0.1.0"
