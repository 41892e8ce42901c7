"""The compiled core of the search. Python prepares a State; these functions only compute."""
