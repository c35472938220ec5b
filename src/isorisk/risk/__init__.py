"""From outcomes and people to risk. Nothing here knows any physics."""
