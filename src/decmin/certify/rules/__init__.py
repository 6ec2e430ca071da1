"""The checker of assignments with rules: certificates of version 2."""
