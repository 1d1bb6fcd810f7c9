"""Puts a new build's sheets into a copy of the owner's own file.

Three files take part. `saved` is the owner's. `built` is the same workbook as it was before they touched it,
and `fresh` is the new build. What differs between `built` and `fresh` is our change, and is made.
Everything else stays as it is in `saved`. Start reading at `workbook.patched`.
"""
