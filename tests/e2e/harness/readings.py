"""Published readings of real batteries."""

# A healthy LFP pack at -3.5 A and 49.59 V, from github.com/Frankkkkk/python-pylontech.
LFP_MV = (3306, 3307, 3305, 3305, 3306, 3305, 3304, 3305, 3306, 3306, 3307, 3307, 3308, 3307, 3306)

# Flooded lead-acid at 10 A with cells 4, 8, 11 and 16 bad, from O. A. Witte, "The Automobile
# Storage Battery".
LEAD_ACID_MV = (1980, 1950, 1980, 1750, 1950, 1980, 1980, 1700,
                1950, 1980, 1400, 1950, 1950, 1980, 1950, 0)

# New and worn 12 V UPS blocks, from user.berklix.org/~jhs/std/ups_batteries.txt.
UPS_BLOCK_UOHM = (92_000, 96_000, 520_000, 3_000_000)
