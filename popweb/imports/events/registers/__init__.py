"""Official registers of boundary changes, as published: pairs of codes, conversion keys, lists of versions.

`sheets` and `columns` find the table. `pairs` or `versions` reads it, `levels` and `mirrors` drop rows,
`steps` and `keys` place what has no date, `patterns` works out the kinds, `scope` keeps what concerns the
dataset, and `changes` hands that on as the rows of the plain layout.
"""
