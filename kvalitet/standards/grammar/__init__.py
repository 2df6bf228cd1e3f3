"""The one grammar: text becomes a typed annotation here, for commands, specs, sheets and drawings.

It is declared with pyparsing, whose backtracking suits text in which ``40-0.1`` and ``39.9-40.1`` begin alike.
`subjects.py` lists the kinds of annotation, and `tests/data/callouts.csv` is the table of examples.
"""
