// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice A role that passes to another key in two steps, so that a mistyped address cannot lose it.
abstract contract Handover {
    /// Starts as the deployer.
    address internal _holder = msg.sender;
    /// @notice The key that may take the role over; zero if there is none.
    address public successor;

    event HandoverOffered(address indexed successor);
    event HandedOver(address indexed from, address indexed to);

    /// @notice Only the key that holds the role can hand it over.
    error NotHolder();
    /// @notice The role has not been offered to this key.
    error NotSuccessor();

    /// @notice The holder names its successor, and keeps the role until that key takes over. Zero withdraws the offer.
    function handOver(address successor_) external {
        require(msg.sender == _holder, NotHolder());
        successor = successor_;
        emit HandoverOffered(successor_);
    }

    /// @notice The successor takes the role.
    function takeOver() external {
        require(msg.sender == successor, NotSuccessor());
        emit HandedOver(_holder, msg.sender);
        (_holder, successor) = (msg.sender, address(0));
    }
}
