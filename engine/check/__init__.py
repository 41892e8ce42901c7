"""The one place that says what a valid plan is, when its trucks run, and what it costs."""
