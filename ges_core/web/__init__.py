"""The local page: a thin layer over the API and the report's templates."""
