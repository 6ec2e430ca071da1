"""Rules as sentences: from words to bounded sums. docs/rules.md has the language."""
