"""One definition for each notion of fairness, each giving a verdict with a witness."""
