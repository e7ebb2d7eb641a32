"""Upper bounds: as the paper prints them, and in the budgeted form that the searches use."""
