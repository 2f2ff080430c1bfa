"""The library: data frames in the plain layouts in, data frames with the commands' columns out."""

from methods.frames.checks import check
from methods.frames.crosswalks import crosswalk
from methods.frames.growth import balance, rates
from methods.frames.projections import backtest, project
from methods.frames.pyramids import pyramid
from methods.frames.raking import rake
from methods.frames.series import interpolate
from methods.frames.suggestions import suggest
from methods.frames.surveys import calibrate

__all__ = [
    "backtest",
    "balance",
    "calibrate",
    "check",
    "crosswalk",
    "interpolate",
    "project",
    "pyramid",
    "rake",
    "rates",
    "suggest",
]
