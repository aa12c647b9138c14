"""XLSX, XLS and ODS, each read so that no error cell and no uncalculated formula passes for a blank."""
