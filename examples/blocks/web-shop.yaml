name: Web shop
description: A load balancer, two of three servers, and a database with a cold spare. One engineer is on call.
time_unit: hours
times: [24, 720, 8760]
source: customers
sink: data
defaults: {repairs: unlimited}
crews: {on-call: 1}
at_least: {served: 2}
blocks:
  - {name: balancer, from: customers, to: routed, mttf: 50000, mttr: 1}
  - {name: app1, from: routed, to: served, mttf: 1000, mttr: 4, crew: on-call}
  - {name: app2, from: routed, to: served, mttf: 1000, mttr: 4, crew: on-call}
  - {name: app3, from: routed, to: served, mttf: 1000, mttr: 4, crew: on-call}
  - {name: db, from: served, to: data, mttf: 4000, mttr: 8, crew: on-call}
  - {name: db-spare, from: served, to: data, mttf: 4000, mttr: 8, crew: on-call, standby_for: db, standby_rate: 0}
