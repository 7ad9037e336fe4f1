"""Tables in any file: headers, columns, quoting and cells."""
