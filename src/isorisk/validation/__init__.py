"""The models against field trials. Each trial is written as a study, and goes the way that `run` takes it."""
