// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice When things happen, in chain seconds. It is apart from any calendar, so old data can be replayed.
struct Schedule {
    /// Slot `s` starts at `origin + s * slotLength`.
    uint64 origin;
    uint32 slotLength;
    /// Orders close this long after the slot's start: negative in a pilot, where they close before delivery.
    int32 gateOffset;
    /// A further clearer may step in each time that this much has passed since the gate.
    uint32 turnLength;
    /// A slot not cleared this long after its gate settles at the tariffs. At most `slotLength`.
    uint32 clearWindow;
    /// A reading missing this long after the slot's end may be replaced by the default.
    uint32 readingWindow;
    /// How many slots ahead the operator must announce a rate, a link's fee or a new meter key.
    uint32 noticeSlots;
}

/// @notice Gates and deadlines as rules about block time.
abstract contract SlotClock {
    uint256 private immutable ORIGIN;
    uint256 private immutable SLOT_LENGTH;
    uint256 private immutable FIRST_GATE;
    uint256 private immutable CLEAR_WINDOW;

    constructor(Schedule memory schedule_) {
        ORIGIN = schedule_.origin;
        SLOT_LENGTH = schedule_.slotLength;
        FIRST_GATE = uint256(int256(uint256(schedule_.origin)) + schedule_.gateOffset);
        CLEAR_WINDOW = schedule_.clearWindow;
    }

    /// @notice The first slot whose gate has not passed.
    function openSlot() public view returns (uint32) {
        return block.timestamp < FIRST_GATE ? 0 : uint32((block.timestamp - FIRST_GATE) / SLOT_LENGTH + 1);
    }

    function _gate(uint256 slot) internal view returns (uint256) {
        return FIRST_GATE + slot * SLOT_LENGTH;
    }

    function _clearDeadline(uint256 slot) internal view returns (uint256) {
        return _gate(slot) + CLEAR_WINDOW;
    }

    function _end(uint256 slot) internal view returns (uint256) {
        return ORIGIN + (slot + 1) * SLOT_LENGTH;
    }
}
