// Measured for an earlier version. A refit on such a processor replaces it.
[12, 6, 4, 3]
