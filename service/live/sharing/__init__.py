"""All that lets several workers share a site: who holds each station, and what they tell one another."""
