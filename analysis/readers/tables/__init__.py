"""Delimited text, workbooks and Parquet, each brought into one kind of table."""
