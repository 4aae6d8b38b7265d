"""The methods of four papers related to the thesis."""
