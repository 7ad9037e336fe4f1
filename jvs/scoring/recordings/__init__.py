"""Score long recordings, whose two sides are cut into different segments."""
