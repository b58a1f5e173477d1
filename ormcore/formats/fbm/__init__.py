"""Reading FBM exchange files, as Boston writes them."""
