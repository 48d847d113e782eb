"""Everything a visitor can set. The sidebar, `--set`, links, project files and the manual all read this."""

from engine.parameters.declare import DESIGN, PHYSICS, About, Group
from engine.parameters.model import ABOUT, DEFAULTS, NAMES_IN, Parameters
from engine.parameters.presets import DEFAULT_PRESET, PRESETS, preset_parameters

__all__ = [
    "ABOUT",
    "DEFAULTS",
    "DEFAULT_PRESET",
    "DESIGN",
    "NAMES_IN",
    "PHYSICS",
    "PRESETS",
    "About",
    "Group",
    "Parameters",
    "preset_parameters",
]
