"""The tables that shape what is handed over: the bars' layout, and the report."""
