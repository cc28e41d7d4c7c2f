"""The operator's keys."""

from orderboard_client.widgets import action

BOARD = action("operator.board", "Throw the order board's lever", "b")
STEP_OUT = action("operator.step_out", "Go out to the train, or back in", "v")
ANSWER = action("operator.answer", "Answer the call", "a")
COPY = action("operator.copy", "Copy the order", "c")
REPEAT = action("operator.repeat", "Repeat the order", "r")
ACKNOWLEDGE = action("operator.acknowledge", "Acknowledge the dispatcher's answer", "k")
SIGNATURES = action("operator.signatures", "Send the signatures", "s")
DELIVER = action("operator.deliver", "Deliver the orders", "d")
GONE = action("operator.gone", "Say that the train has gone", "g")
EARLIER_ORDER = action("operator.earlier_order", "The order before", "left")
LATER_ORDER = action("operator.later_order", "The next order", "right")

TRAIN_ABOVE = action("operator.train_above", "The train above in the record", "up")
TRAIN_BELOW = action("operator.train_below", "The train below in the record", "down")
REPORT = action("operator.report", "OS: report the train", "o")
SIGNALS = action("operator.signals", "OS: the signals that it carries", "i")
ARRIVED_SOONER = action("operator.arrived_sooner", "OS: arrived a minute sooner", "[")
ARRIVED_LATER = action("operator.arrived_later", "OS: arrived a minute later", "]")
LEFT_SOONER = action("operator.left_sooner", "OS: left a minute sooner", "-")
LEFT_LATER = action("operator.left_later", "OS: left a minute later", "=")
CLEARANCE = action("operator.clearance", "Give a clearance", "l")
ASK = action("operator.ask", "Ask the dispatcher for orders", "q")

LEVERS = tuple(
    (
        action(f"operator.{which}_signal", f"Throw the {which} block or home signal", throw),
        action(f"operator.{which}_ask", f"Ask DS about the {which} signal", ask),
        action(f"operator.{which}_permit", f"Let a train by the {which} signal at Stop", permit),
    )
    for which, (throw, ask, permit) in (("first", "123"), ("second", "456"), ("third", "789"))
)
CROSSING = action("operator.crossing", "Give the crossing to the other railroad", "x")
LEVER_FRAME = action("operator.lever_frame", "Turn to the signal levers", "e")
WIRE = action("operator.wire", "Turn to the wire", "w")

MESSAGE = action("operator.message", "Write a message", "m")
MESSAGE_TO = action("operator.message_to", "Whom the message is for", "n")
SEND_MESSAGE = action("operator.send_message", "Send the message", "return")
MORSE_KEY = action("operator.morse_key", "The key, for your own Morse", "space")
