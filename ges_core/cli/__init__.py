"""The command `ges`: one thin module per subcommand."""
