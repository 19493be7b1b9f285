class Cart
  def split(people)
    people.map do |count|
      100 / count
    end
  end
end
