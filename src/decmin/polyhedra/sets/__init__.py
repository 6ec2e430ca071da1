"""The sets that users build, with their own labels."""
