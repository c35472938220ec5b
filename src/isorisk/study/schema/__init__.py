"""What a study file may hold. Descriptions here are what editors show, and the study reference's source."""
