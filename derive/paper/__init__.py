"""One module per topic of the paper. The ledger collects what each defines at module level.

A topic holds ``Claim`` and ``Definition`` records, names its ``CHAPTER`` of the report, and may
define ``formulas()``, which lists what to emit under the topic's own name.
"""
