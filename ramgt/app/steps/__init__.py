"""One module for each step of the page. Their functions turn the page's state into HTML."""
