"""Library Management: deposits wait here until a librarian approves or rejects them."""
