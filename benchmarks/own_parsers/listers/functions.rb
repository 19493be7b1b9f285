require "prism"

$stdin.each_line(chomp: true) do |path|
  result = Prism.parse_file(path)
  ends = []
  pending = [result.value]
  while (node = pending.pop)
    ends << node.location.end_line if node.is_a?(Prism::DefNode)
    ends << "#{node.location.end_line}?" if node.is_a?(Prism::BlockNode) || node.is_a?(Prism::LambdaNode)
    pending.concat(node.compact_child_nodes)
  end
  puts result.success? ? ends.join(" ") : "invalid"
end
