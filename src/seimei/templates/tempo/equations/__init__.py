"""The equations of each subject, with its headline results and its checks."""
