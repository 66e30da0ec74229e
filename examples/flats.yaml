# Eight floors of four flats, fed from a tank beside the booster. Heights are above the booster.
flats: 32
bathrooms: 1
outlets: {basin: 1, shower: 1, cistern: 1, kitchen_sink: 1, washer: 1}
floors: 8
pipework: new
top_outlet: 25 m
lowest_outlet: 3 m
suction_lift: 1 m
band: 1.5 bar
