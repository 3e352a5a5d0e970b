"""Tables, as spreadsheets and monitoring tools save them."""
