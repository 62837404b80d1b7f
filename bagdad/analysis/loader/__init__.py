"""The one way from the bank to a method. It chooses series, fills them, passes the gate, and says what it did."""
