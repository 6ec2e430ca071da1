"""What all the fairest members have in common, and measures of evenness."""
