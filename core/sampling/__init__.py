"""The samplers of Majid's thesis (2023), with their fit, stopping rules and experiment."""
