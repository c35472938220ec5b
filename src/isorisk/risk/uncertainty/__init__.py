"""How sure the results are, by sampling the inputs that a study gives as distributions."""
