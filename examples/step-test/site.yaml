# A simulated pump. In readings.csv its valve is opened in six steps, the last fully.
timezone: America/Sao_Paulo
stations:
  north:
    pumps:
      p1:
        motor: {power: 37}
        main: {lift: 33, pipes: [{length: 800, diameter: 200 mm, c: 130}]}
