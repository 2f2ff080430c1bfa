"""The office that runs this site: its name and logo."""
