"""Headline figures, with their change against the pinned baseline."""

from collections.abc import Mapping

import streamlit as st

from engine.design import Design, design
from engine.errors import HeatplanError
from engine.report.sentences import Figure, headline
from ui.text import note, plain
from ui.workspace import workspace


def _baseline() -> list[Figure] | None:
    project = workspace().project
    try:
        return headline(design(project.pins[project.baseline])) if project.baseline else None
    except HeatplanError:
        return None


def show_headline(plan: Design) -> None:
    figures, before = headline(plan), _baseline()
    with st.container():
        for index, (figure, column) in enumerate(zip(figures, st.columns(len(figures)), strict=True)):
            change = figure.change_from(before[index]) if before else None
            column.metric(
                figure.label,
                plain(figure.text),
                change and change[0] + plain(change[1:]),
                delta_color="inverse" if figure.less_is_better else "normal",
                help=figure.help,
            )
        if before:
            note(f"Changes are against the pinned baseline '{workspace().project.baseline}'.")


def show_figures(figures: Mapping[str, str]) -> None:
    for (label, text), column in zip(figures.items(), st.columns(len(figures)), strict=True):
        column.metric(label, plain(text))
