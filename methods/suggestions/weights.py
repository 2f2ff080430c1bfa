"""Fitted by `python -m benchmarks.suggestions --fit`, which prints these lines."""

from methods.suggestions.candidates import Likeness, Location
from methods.suggestions.chances import Evidence, Model, Weights

MODEL = Model(
    mapped=Weights(
        location=Location(
            borders=2.91, border_share=2.63, borders_through=2.14, log_distance=-1.02, log_extent=0.19
        ),
        likeness=Likeness(
            log_size=0.24,
            other_parent=-4.74,
            log_code_gap=0.08,
            shares_a_word=1.57,
            namesake=6.72,
            noted=10.0,
        ),
        evidence=Evidence(
            fit=0.27,
            short=1.66,
            fallen=1.06,
            clearly_short=0.83,
            too_small=-1.51,
            unexplained=0.95,
            has_room=3.05,
            completed=2.58,
        ),
        two=-2.03,
        none=-3.21,
    ),
    unmapped=Weights(
        location=Location(
            borders=0.0, border_share=0.0, borders_through=0.0, log_distance=0.0, log_extent=0.0
        ),
        likeness=Likeness(
            log_size=0.05,
            other_parent=-4.0,
            log_code_gap=-0.08,
            shares_a_word=2.19,
            namesake=6.31,
            noted=10.0,
        ),
        evidence=Evidence(
            fit=0.62,
            short=1.13,
            fallen=0.58,
            clearly_short=0.72,
            too_small=-1.02,
            unexplained=0.83,
            has_room=1.05,
            completed=0.12,
        ),
        two=-2.01,
        none=-3.01,
    ),
)
