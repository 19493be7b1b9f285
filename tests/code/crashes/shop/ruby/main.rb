require "logger"
require_relative "cart"

CARD = "SECRET\nalice.Smith: 4111"

def chained
  Cart.new.split([0])
rescue ZeroDivisionError
  raise ArgumentError, CARD
end

def logged
  Cart.new.split([0])
rescue ZeroDivisionError => error
  Logger.new($stderr).error(error)
end

send(ARGV[0])
