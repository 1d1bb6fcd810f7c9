"""The audit of a file that anyone may have made, from its own figures."""
