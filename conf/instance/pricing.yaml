name: pricing
