"""The periodic cell of Sec. II: its Madelung energy and pair potential."""
