"""Sharing each age group's people among the finer groups within it."""

import numpy as np

from methods.ages.groups import AgeGroups
from methods.core.arrays import Floats, ratio


def shares_within(people: Floats, finer: AgeGroups, groups: AgeGroups) -> Floats:
    """For tables x `finer`: each one's share of the group that holds it. NaN in a group of nobody."""
    return ratio(people, groups.sums(people, finer)[:, groups.holding(finer.starts)])


def first_known(*shares: Floats) -> Floats:
    """Each share from the first of the tables in which it is not NaN."""
    known = shares[0]
    for others in shares[1:]:
        known = np.where(np.isnan(known), others, known)
    return known


def even_shares(finer: AgeGroups, groups: AgeGroups) -> Floats:
    return shares_within(np.ones((1, len(finer))), finer, groups)


def split_like(people: Floats, groups: AgeGroups, model: Floats, finer: AgeGroups) -> Floats:
    """From tables x `groups` to `finer` ones, in the shares of each table's `model`, or else of their sum."""
    shares = (shares_within(each, finer, groups) for each in (model, model.sum(axis=0, keepdims=True)))
    return people[:, groups.holding(finer.starts)] * first_known(*shares, even_shares(finer, groups))
