"""Fitted by `python -m benchmarks.suggestions --fit`, which prints these lines."""

from methods.suggestions.candidates import Likeness, Location
from methods.suggestions.chances import Evidence, Model, Weights

MODEL = Model(
    mapped=Weights(
        location=Location(
            borders=2.69, border_share=2.64, borders_through=2.01, log_distance=-1.27, log_extent=0.26
        ),
        likeness=Likeness(
            log_size=0.26,
            other_parent=-4.42,
            log_code_gap=0.07,
            shares_a_word=1.48,
            namesake=6.05,
            noted=10.0,
        ),
        evidence=Evidence(
            fit=0.27,
            short=1.44,
            fallen=1.24,
            clearly_short=0.63,
            too_small=-1.4,
            unexplained=-1.64,
            has_room=2.52,
            completed=2.27,
        ),
        two=-2.17,
        none=-3.11,
    ),
    unmapped=Weights(
        location=Location(
            borders=0.0, border_share=0.0, borders_through=0.0, log_distance=0.0, log_extent=0.0
        ),
        likeness=Likeness(
            log_size=0.05, other_parent=-4.0, log_code_gap=-0.08, shares_a_word=2.19, namesake=6.0, noted=10.0
        ),
        evidence=Evidence(
            fit=0.62,
            short=1.13,
            fallen=0.58,
            clearly_short=0.72,
            too_small=-1.02,
            unexplained=0.06,
            has_room=1.05,
            completed=1.06,
        ),
        two=-2.01,
        none=-3.01,
    ),
)
