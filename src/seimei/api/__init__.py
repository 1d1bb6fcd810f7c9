"""The workflows as Python functions, which `seimei` itself exports.

This layer joins the workflows, which know only bytes, to the disk and to the add-in. The command uses
its `arguments` and `saving` too, so that both write the same bytes under the same guards.
"""
