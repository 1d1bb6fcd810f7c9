"""From the tidy tables of the user's files to a template's inputs."""
