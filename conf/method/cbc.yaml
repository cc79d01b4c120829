# Job shop: a review period a product from a queueing network, then first come, first served.
_target_: selsp.methods.cbc
_label_: CBC
rescale: false        # true scales all periods by the factor with the least simulated cost
precision: 0.004      # 95% half-width of each product's service when levels are tuned
