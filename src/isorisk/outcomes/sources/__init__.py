"""From a study's release to a source term: what enters the air, and what falls to the ground."""
