"""The problems that users pose: tables to a network, and the answer back to labels."""
